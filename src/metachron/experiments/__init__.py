"""The model beside published experiments. `measured` holds their values, and `table` sets ours against them."""

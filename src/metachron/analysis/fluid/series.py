"""The names of the files for ParaView, which the workflow has to know before they are written."""

FRAMES = 16
SERIES = ("cilia", "flow")


def frame_name(series: str, number: int) -> str:
    return f"{series}_{number:02}.vtu"


FRAME_FILES = [frame_name(series, number) for series in SERIES for number in range(FRAMES)]

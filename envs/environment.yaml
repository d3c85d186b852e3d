# conda env create -f envs/environment.yaml, from a checkout; then conda activate metachron
name: metachron
channels:
  - conda-forge
dependencies:
  - python=3.11
  - pip
  - pip:
      - -r requirements.txt
      - --editable ..

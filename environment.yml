# For conda users: conda env create -f environment.yml, run in this folder.
# tests/tools/test_environment.py keeps the list in step with pyproject.toml.
name: corridor-course
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - charset-normalizer>=3.3
  - cloudpickle>=3
  - ipywidgets>=8.1
  - jupyterlab>=4.2
  - loky>=3.4
  - matplotlib>=3.8
  - nbconvert>=7.16.5
  - nbformat>=5.9
  - numpy>=1.26
  - pandas>=2.2.1
  - pillow>=10.1
  - python-calamine>=0.3
  - scipy>=1.12
  - tqdm>=4.66
  # For the tests.
  - hatchling>=1.24
  - nbval>=0.11
  - openpyxl>=3.1
  - pytest>=8.3.5
  - pytest-xdist>=3.6.1
  - pip
  - pip:
      - --editable .

# The same packages as pyproject.toml, with its lab and test groups. A test keeps the two in step.
name: windlib
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - ipykernel>=6.29
  - ipython>=8.12
  - jupyter_client>=7.4.9
  - jupyter_core>=5.3
  - jupyterlab>=4.2
  - matplotlib>=3.8
  - mistune>=3.0.2
  - nbclient>=0.6.8
  - nbformat>=5.10.4
  - nbval>=0.11
  - numpy>=1.26
  - openpyxl>=3.1
  - pandas>=2.2.2
  - papermill>=2.6
  - psutil>=5.9.4
  - pytest>=8.2
  - pytest-xdist>=3.6.1
  - pyyaml>=6.0.1
  - scipy>=1.12
  - pip
  - pip:
      - --editable .

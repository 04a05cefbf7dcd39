# Dependencies only: jobs load the package from the workflow's own source.
channels:
  - conda-forge
dependencies:
  - python >=3.11,<3.14
  - biopython >=1.85
  - click >=8.2
  - filelock >=3.13
  - jinja2 >=3.1
  - matplotlib-base >=3.9
  - networkx >=3.2
  - numba >=0.62
  - numpy >=2.0
  - openpyxl >=3.1
  - pandas >=2.2
  - pooch >=1.8
  - psutil >=6
  - scipy >=1.13
  - pip
  - pip:
      - chardet>=7.7,<8
      - gurobipy>=13
      - highspy>=1.12
      - pydivsufsort>=0.0.23
      - pyopal>=0.7
      - xopen>=2.1
      - cplex>=22.1; sys_platform == "linux" and platform_machine == "x86_64"

usage:
  mandatory-flags:
    desc: None. Without a config, the workflow runs its examples.
    flags: ""
  software-stack-deployment:
    conda: true
    apptainer: false
    apptainer+conda: false
  report: true

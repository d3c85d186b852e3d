usage:
  mandatory-flags:
    desc: The rules import the metachron package. Install it first (see the README) and run in that environment.
    flags: --cores all
  software-stack-deployment:
    conda: false
    singularity: false
    singularity+conda: false
  report: true

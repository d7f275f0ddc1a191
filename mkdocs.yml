# `make docs` gathers the pages in build/manual, laid out as in the repository so that links hold.
site_name: ucp-opt
docs_dir: build/manual
use_directory_urls: false
strict: true
validation: {anchors: warn, omitted_files: warn, unrecognized_links: warn}
theme: {name: readthedocs, highlightjs: false}
hooks: [docs/mathml.py]
markdown_extensions:
  - pymdownx.arithmatex: {generic: true}
  - pymdownx.superfences
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          options:
            filters: ["!^_"]
            inherited_members: true
            merge_init_into_class: true
            show_bases: false
            show_root_toc_entry: false
            show_source: false
            docstring_options: {returns_multiple_items: false, returns_named_value: false}
nav:
  - README.md
  - docs/tutorial.md
  - docs/glossary.md
  - Describing a problem:
      - docs/problem-files.md
      - docs/catalogues.md
      - docs/requirements.md
      - docs/plans.md
      - docs/bayes-nets.md
      - docs/known-utilities.md
  - Asking:
      - docs/browser.md
      - docs/interviews.md
      - docs/mistakes.md
  - Results:
      - docs/commands.md
      - docs/report.md
      - docs/duals.md
      - docs/exports.md
  - Programming:
      - docs/python.md
      - docs/solvers.md
      - docs/reference.md
  - Background:
      - docs/limits.md
      - docs/benchmarks.md
      - docs/paper.md
  - Mathematics:
      - formulations/README.md
      - formulations/domination.md
      - formulations/search.md
      - formulations/dual.md
      - formulations/questions.md
      - formulations/belief.md
      - formulations/plans.md
  - Development:
      - CONTRIBUTING.md
      - docs/architecture.md

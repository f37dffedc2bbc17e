site_name: pychunk
site_dir: build/site
strict: true
theme:
  name: mkdocs
  highlightjs: false # it would be fetched from another site
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [src]
          options:
            show_source: false
            show_root_heading: true
            show_bases: false
            inherited_members: true
            filters: ["!^_"]
            docstring_options: { warnings: false }
nav:
  - Home: index.md
  - Tutorial: tutorial.md
  - How to:
      - Chunk raw text: raw-text.md
      - Find terms: terms.md
      - Learn your own entities: own-entities.md
      - Chunk another language: languages.md
      - Fix a mistake: fixing-a-mistake.md
      - Train on the Penn Treebank: treebank.md
      - Move from another tool: moving.md
      - Use spaCy, NLTK, scikit-learn or Dask: integrations.md
  - Reference:
      - Learners: learners.md
      - Formats: formats.md
      - Templates and rules: templates-and-rules.md
      - Command line: command-line.md
      - Python API: api.md
      - Every function and class: reference.md
      - The English model: english.md
      - Limits: limits.md
  - Figures:
      - Benchmarks: benchmarks.md
      - Results beside the papers: results.md
  - Developing:
      - Architecture: architecture.md
      - Contributing: contributing.md

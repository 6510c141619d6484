# Built by `python -m tools.site`, which gathers the pages and expands the patterns in `nav`.
site_name: ganad-keras
site_description: A Keras 3 course on finding anomalies in time series with GANs
strict: true

theme:
  name: material
  font: false
  palette: {primary: white, accent: blue}
  icon: {logo: material/pulse}
  features:
    - content.code.copy
    - navigation.footer
    - navigation.sections
    - navigation.tabs
    - search.highlight
    - toc.follow
extra_css: [assets/site.css]
extra:
  generator: false
  # With this name in the list, the offline plugin fetches no script from a network.
  polyfills: [assets/iframe-worker.js]

# A pattern stands for the pages that match it and that are named nowhere else.
nav:
  - Home: README.md
  - Course:
      - notebooks/index.md
      - Lessons: [notebooks/*.md]
      - At full size: [docs/full-size/*.md]
      - Labs: ["notebooks/labs/[!_]*.md"]
      - Assignments: ["notebooks/assignments/[!_]*.md"]
      - Solutions: ["notebooks/solutions/[!_]*.md"]
  - Glossary: docs/glossary.md
  - Manual:
      - docs/README.md
      - Using it:
          - docs/detectors.md
          - docs/alarms.md
          - docs/command.md
          - docs/reading.md
          - docs/report.md
          - docs/settings.md
          - docs/saving.md
          - docs/colab.md
          - docs/platforms.md
      - Models:
          - docs/models/maru-gan.md
          - docs/models/tadgan.md
          - docs/models/tsi-gan.md
          - docs/models/*.md
          - docs/rivals.md
          - docs/layers.md
          - docs/keras.md
      - Measuring: [docs/datasets.md, docs/metrics.md, docs/benchmark.md]
      - Going further: [docs/*.md, CHANGELOG.md]
  - Results: [docs/results.md, docs/speed.md]
  - API: [api/ganad_keras.md, api/*.md]
  - Teachers: [docs/teachers.md, docs/marking.md]

validation:
  nav: {omitted_files: info}
  links: {absolute_links: warn, anchors: warn, unrecognized_links: warn}

markdown_extensions:
  - admonition
  - pymdownx.details
  - md_in_html
  - tables
  - toc:
      permalink: true
      toc_depth: 3
      # The anchors that GitHub gives to headings.
      slugify: !!python/object/apply:pymdownx.slugs.slugify {kwds: {case: lower}}
  - pymdownx.arithmatex: {generic: true, inline_syntax: [dollar], block_syntax: [dollar]}
  - pymdownx.highlight
  - pymdownx.superfences
  - tools.site_markup:Doctests

hooks: [tools/site_hooks.py]

plugins:
  - search: {separator: '[\s\-_.,:()\[\]=]+'}
  - offline
  - mkdocstrings:
      handlers:
        python:
          options:
            docstring_options: {warn_missing_types: false}
            docstring_section_style: list
            filters: ["!^_"]
            line_length: 88
            members_order: source
            merge_init_into_class: true
            separate_signature: true
            show_root_full_path: false
            show_root_heading: true
            show_source: false
            show_symbol_type_heading: true

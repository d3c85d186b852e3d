site_name: Metachron
docs_dir: ..
site_dir: ../../site
exclude_docs: tools/
theme: {name: readthedocs, highlightjs: false}
markdown_extensions: [tables, fenced_code]
validation: {omitted_files: warn, absolute_links: warn, unrecognized_links: warn, anchors: warn}
nav:
  - index.md
  - tutorial.md
  - How-to guides:
      - guides/running.md
      - guides/paper.md
      - guides/lattices.md
      - guides/beats.md
      - guides/tissues.md
      - guides/flows.md
      - guides/spheres.md
      - guides/bodies.md
      - guides/conditions.md
      - guides/videos.md
      - guides/problems.md
  - Explanation:
      - explanation/model.md
      - explanation/findings.md
      - explanation/experiments.md
      - explanation/methods.md
      - explanation/accuracy.md
  - Reference:
      - reference/glossary.md
      - reference/results.md
      - reference/config.md
      - reference/python.md
      - reference/references.md
  - development.md

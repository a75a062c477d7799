site_name: solardesal
theme:
  name: material
  font: false # the site loads nothing from the network
  features: [content.code.copy, navigation.footer, navigation.top]
  palette:
    primary: teal
extra_css: [site.css]
hooks: [docs/tools/site_hooks.py]
markdown_extensions:
  - pymdownx.highlight:
      pygments_lang_class: true
  - pymdownx.superfences
  - toc:
      permalink: true
      toc_depth: 3
use_directory_urls: false
exclude_docs: "*.py*"
validation:
  omitted_files: warn
  anchors: warn
  unrecognized_links: warn
# A pattern stands for every page that matches it and is not named elsewhere, in the order of their titles.
nav:
  - index.md
  - Tutorials:
      - tutorials/village.md
      - tutorials/paper.md
      - tutorials/hybrid.md
      - tutorials/new-unit.md
  - Designing a plant:
      - plants.md
      - cogeneration.md
      - brine.md
      - washing.md
      - running.md
      - reliability.md
      - rating.md
      - comparing.md
      - tradeoffs.md
      - sweeps.md
      - results.md
      - reports.md
      - errors.md
      - "*.md"
  - Inputs and data:
      - inputs.md
      - case-files.md
      - weather.md
      - weather-formats.md
      - weather-checks.md
      - demand-file.md
      - price-file.md
      - costing.md
      - cost-table.md
  - How it works:
      - hours.md
      - optimiser.md
      - solver.md
      - fluids.md
      - architecture.md
  - Building your own:
      - parts.md
      - flowsheets.md
      - extending.md
      - reflo.md
  - Unit models:
      - units/*.md
  - Judging the numbers:
      - limits.md
      - validation.md
      - validation/*.md
      - studies.md
  - API reference:
      - reference/index.md
      - reference/*.md
      - Units:
          - reference/units/*.md
  - releases.md

# Publishes the site, with its live lessons, when you start it from the Actions tab. It is untried.
name: Pages
on: workflow_dispatch

permissions:
  contents: read
  pages: write
  id-token: write

concurrency: pages

jobs:
  publish:
    runs-on: ubuntu-latest
    environment:
      name: github-pages
      url: ${{ steps.deploy.outputs.page_url }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
      - name: Download Pyodide
        shell: bash
        run: |
          release=$(python -c "from tools.lite.packages import RELEASE; print(RELEASE)")
          curl --fail --location "$release" | tar --extract --bzip2 --directory "$RUNNER_TEMP"
      - run: python start.py site --pyodide "$RUNNER_TEMP/pyodide"
      - uses: actions/upload-pages-artifact@v3
        with:
          path: build/site
      - id: deploy
        uses: actions/deploy-pages@v4

name: Book

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  test:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    strategy:
      matrix:
        python: ["3.11", "3.13"]
    env:
      LSWBOOK_CHROMIUM: google-chrome
      LSWBOOK_NO_SKIPS: "1"
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: ${{ matrix.python }}
          cache: pip
      - run: python run.py lint
        if: matrix.python == '3.11'
      - run: python run.py book
      - run: python run.py test
      - name: Add the slides and the PDF
        if: matrix.python == '3.11'
        run: |
          python run.py slides
          python run.py pdf
          cp book/_build/lswbook.pdf book/_build/html/
          python run.py book  # the teaching guide now links to both
      - uses: actions/upload-pages-artifact@v3
        if: matrix.python == '3.11'
        with:
          path: book/_build/html

  publish:
    if: github.event_name == 'push'
    needs: test
    runs-on: ubuntu-latest
    concurrency: pages
    permissions:
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{ steps.deploy.outputs.page_url }}
    steps:
      - id: deploy
        uses: actions/deploy-pages@v4

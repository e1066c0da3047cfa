# Checks every change, and publishes the book from main once the checks have passed.
# Once, in the repository's settings: Pages > Source > GitHub Actions.
name: Checks

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  checks:
    runs-on: ubuntu-latest
    env:
      CHROMIUM: google-chrome # part of GitHub's Ubuntu image
      SO3LIB_REPOSITORY: ${{ github.server_url }}/${{ github.repository }} # for the install line
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          # The last is `python3`. The others are the newest, and Colab's.
          python-version: |
            3.15
            3.13
            3.11
          cache: pip
      - uses: actions/setup-node@v7
        with:
          node-version: 22
      - run: .ci/run
      - uses: actions/upload-pages-artifact@v5
        if: github.ref == 'refs/heads/main'
        with:
          path: _build/html

  deploy:
    needs: checks
    if: github.ref == 'refs/heads/main'
    runs-on: ubuntu-latest
    concurrency:
      group: pages
      cancel-in-progress: false
    permissions:
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{ steps.deployment.outputs.page_url }}
    steps:
      - id: deployment
        uses: actions/deploy-pages@v5

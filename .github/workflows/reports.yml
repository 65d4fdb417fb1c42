# Test, run config.yaml and publish results/. In the repository's settings, set Pages' source to GitHub Actions.
name: reports

on:
  push:
    branches: [main]
  pull_request:
  schedule:
    - cron: "17 5 * * 1"
  workflow_dispatch:

permissions:
  contents: read

jobs:
  test:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with: {python-version: "3.11", cache: pip, cache-dependency-path: constraints.txt}
      - run: make lint test

  publish:
    if: github.event_name != 'pull_request'
    needs: test
    runs-on: ubuntu-latest
    concurrency: pages
    permissions: {contents: read, pages: write, id-token: write}
    environment:
      name: github-pages
      url: ${{ steps.deploy.outputs.page_url }}
    env:
      DOWNLOADS: |
        data/era5
        data/open-meteo
        data/alpaca
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with: {python-version: "3.11", cache: pip, cache-dependency-path: constraints.txt}
      - run: make install
      - uses: actions/cache/restore@v4
        with:
          path: ${{ env.DOWNLOADS }}
          key: downloads-${{ github.run_id }}-${{ github.run_attempt }}
          restore-keys: downloads-
      - run: make run
        timeout-minutes: 330
        env:
          CDSAPI_KEY: ${{ secrets.CDSAPI_KEY }}
          APCA_API_KEY_ID: ${{ secrets.APCA_API_KEY_ID }}
          APCA_API_SECRET_KEY: ${{ secrets.APCA_API_SECRET_KEY }}
      # Also after a failure, so that the next run resumes a queued job.
      - if: always()
        uses: actions/cache/save@v4
        with:
          path: ${{ env.DOWNLOADS }}
          key: downloads-${{ github.run_id }}-${{ github.run_attempt }}
      - uses: actions/upload-pages-artifact@v3
        with: {path: results}
      - id: deploy
        uses: actions/deploy-pages@v4

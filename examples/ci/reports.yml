# Run config.yaml and publish its reports. In the repository's settings, set Pages' source to GitHub Actions, and add
# the secrets that your sources need.
#
# A Pages site is PUBLIC, even if the repository is private. Do not use this file for results that must stay private.
name: reports

on:
  push:
    branches: [main]
  schedule:
    - cron: "17 5 * * 1,4"  # twice a week, since GitHub drops a cache that is unused for seven days
  workflow_dispatch:

permissions:
  contents: read

jobs:
  # GitHub disables a schedule after 60 days with no activity in the repository. Enabling it anew restarts that count.
  keep-alive:
    if: github.event_name == 'schedule'
    runs-on: ubuntu-latest
    permissions: {actions: write}
    steps:
      - run: |
          file="${GITHUB_WORKFLOW_REF%%@*}"
          gh api --method PUT "repos/$GITHUB_REPOSITORY/actions/workflows/${file##*/}/enable"
        env:
          GH_TOKEN: ${{ github.token }}

  publish:
    runs-on: ubuntu-latest
    concurrency: pages
    permissions: {contents: read, pages: write, id-token: write}
    environment:
      name: github-pages
      url: ${{ steps.deploy.outputs.page_url }}
    env:
      # Where pip finds fecc: "git+https://HOST/OWNER/fecc@COMMIT", or a wheel in this repository. It is not on PyPI.
      FECC_SOURCE: ""
      # "true" also publishes the NetCDF files that hold curves. Check your data's terms first: Alpaca's forbid it.
      PUBLISH_CURVES: "false"
      # Pages holds at most 1 GB. Beyond this size, the largest files that are not reports are left out.
      SITE_MB: "950"
      # Not data/alpaca: anyone who can read a repository can read its caches, and those bars may not be passed on.
      DOWNLOADS: |
        data/era5
        data/open-meteo
      # Downloads end after this long, which leaves an hour to publish from the cache before the step is killed.
      FECC_DOWNLOAD_MINUTES: "270"
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with: {python-version: "3.11"}
      - name: Install fecc
        run: pip install "${FECC_SOURCE:?Set FECC_SOURCE in this file.}"
      - uses: actions/cache/restore@v5
        with:
          path: ${{ env.DOWNLOADS }}
          key: downloads-${{ github.run_id }}-${{ github.run_attempt }}
          restore-keys: downloads-
      - run: fecc run
        timeout-minutes: 330
        env:
          CDSAPI_KEY: ${{ secrets.CDSAPI_KEY }}
          APCA_API_KEY_ID: ${{ secrets.APCA_API_KEY_ID }}
          APCA_API_SECRET_KEY: ${{ secrets.APCA_API_SECRET_KEY }}
      # Also after a failure, so that the next run resumes a queued job.
      - if: always()
        uses: actions/cache/save@v5
        with:
          path: ${{ env.DOWNLOADS }}
          key: downloads-${{ github.run_id }}-${{ github.run_attempt }}
      - name: Show the latest days
        run: cat results/recent.md >> "$GITHUB_STEP_SUMMARY"
      - name: Choose what to publish
        run: |
          cp -r results site
          find site \( -name logs -type d -o -name '*.log' \) -prune -exec rm -r {} +
          if [ "$PUBLISH_CURVES" != true ]; then
            find site \( -name curves.nc -o -name margins.nc -o -name diagnostics.nc \) -delete
          fi
      - name: Keep the site within its size
        run: |
          excess=$(( $(du --summarize --bytes site | cut -f1) - SITE_MB * 1000000 ))
          while [ "$excess" -gt 0 ] && IFS=' ' read -r -d '' size file; do
            echo "::warning::$file was not published, to keep the site under $SITE_MB MB."
            rm -- "$file"
            excess=$(( excess - size ))
          done < <(find site -type f ! -name '*.html' -printf '%s %p\0' | sort --zero-terminated --numeric-sort --reverse)
          if [ "$excess" -gt 0 ]; then
            echo "::error::The reports alone take over $SITE_MB MB. Publish fewer studies."
            exit 1
          fi
      - uses: actions/upload-pages-artifact@v5
        with: {path: site}
      - id: deploy
        uses: actions/deploy-pages@v5

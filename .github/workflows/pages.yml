name: Test and publish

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
    container:
      image: node:20-bookworm # As root, build.py installs Debian's browsers and drivers by apt.
      options: --init --shm-size=2g # Browsers leave orphans, and outgrow Docker's 64 MB.
    steps:
      - uses: actions/checkout@v7
        with:
          fetch-depth: 0 # A test installs an earlier release from its commit.
          persist-credentials: false
      # The clone belongs to the runner's user, and git would refuse it to root.
      - run: git config --system --add safe.directory '*'
      - run: apt-get update && apt-get install --yes python3-venv
      - run: bash .ci/run
        env:
          HOME: /root # As root, Firefox refuses to start in the HOME of the runner's user.
          # Other people's files are not in this repository; the tests that read them skip.
          TALLYCHECK_REQUIRE_SHARED: "0"
      - uses: actions/upload-pages-artifact@v5
        with:
          path: dist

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
      url: ${{ steps.deployment.outputs.page_url }}
    steps:
      - id: deployment
        uses: actions/deploy-pages@v5

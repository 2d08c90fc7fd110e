# Builds the wheels, the commands and the QGIS plug-in. A tag also drafts a release of them.
# docs/python.md says which of these targets have been run.
name: Release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { runner: ubuntu-22.04, target: x86_64-unknown-linux-gnu }
          - { runner: ubuntu-22.04-arm, target: aarch64-unknown-linux-gnu }
          - { runner: macos-15, target: aarch64-apple-darwin }
          - { runner: macos-15-intel, target: x86_64-apple-darwin }
          - { runner: windows-2022, target: x86_64-pc-windows-msvc }
    name: ${{ matrix.target }}
    runs-on: ${{ matrix.runner }}
    defaults:
      run:
        shell: bash
    env:
      TARGET_NAME: ${{ matrix.target }}
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"

      - name: Build and try the command
        run: |
          rustup update stable
          cargo +stable build --locked --release
          command=target/release/riparian
          if [ "$RUNNER_OS" = Windows ]; then command+=.exe; fi
          "$command" example demo
          "$command" plan --project demo/project.toml -o plan.geojson --report plan.html
          "$command" verify plan.geojson --project demo/project.toml
          mkdir dist riparian
          cp "$command" README.md LICENSE-* riparian
          cp assets/leaflet/LICENSE riparian/LICENSE-LEAFLET
          if [ "$RUNNER_OS" = Windows ]; then
            python -m zipfile --create "dist/riparian-$TARGET_NAME.zip" riparian
          else
            tar -czf "dist/riparian-$TARGET_NAME.tar.gz" riparian
          fi
          rm -r riparian

      - name: Build the wheel
        uses: PyO3/maturin-action@v1
        with:
          target: ${{ matrix.target }}
          manylinux: "2_28"
          rust-toolchain: stable
          args: --release --out dist --target-dir target/wheel

      - name: Test the wheel
        run: |
          python -m pip install "$(echo dist/*.whl)[plot]" pytest rasterio
          python -m pytest

      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.target }}
          path: dist

  release:
    needs: build
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/checkout@v5
      - run: qgis/package.py dist/riparian_qgis.zip
      - uses: actions/upload-artifact@v4
        with:
          name: qgis
          path: dist
      - uses: actions/download-artifact@v5
        with:
          path: dist
          merge-multiple: true
      - if: github.ref_type == 'tag'
        run: gh release create "$GITHUB_REF_NAME" dist/* --draft --title "riparian $GITHUB_REF_NAME"
        env:
          GH_TOKEN: ${{ github.token }}

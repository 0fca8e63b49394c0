# Tests every push on three systems. For a tag it also builds the bundles, the installer and the portable zip.
name: Check and build

on:
  push:
    branches: [main]
    tags: ["*"]
  pull_request:

permissions:
  contents: read

env:
  PYTHON: "3.11" # setup-python installs python.org's builds on Windows and macOS.

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        system: [windows-latest, macos-latest, ubuntu-latest]
    runs-on: ${{ matrix.system }}
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: ${{ env.PYTHON }}
      - if: runner.os == 'Linux'
        run: .ci/run
      - if: runner.os != 'Linux'
        run: python packaging/run.py test

  bundle:
    if: github.ref_type == 'tag'
    needs: test
    strategy:
      matrix:
        # A Linux bundle runs on no distribution older than the one that built it.
        system: [windows-latest, macos-latest, ubuntu-22.04]
    runs-on: ${{ matrix.system }}
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: ${{ env.PYTHON }}
      - if: runner.os == 'Linux'
        run: python packaging/system_libraries.py --window
      - run: python packaging/run.py bundle
      # An artifact keeps neither links nor the right to run a file, so these two are packed first.
      - if: runner.os == 'Linux'
        run: tar -czf dist/lorasp-linux.tar.gz -C dist lorasp
      - if: runner.os == 'macOS'
        run: tar -czf dist/lorasp-macos.tar.gz -C dist LORASP.app -C lorasp licences
      - uses: actions/upload-artifact@v4
        with:
          name: bundle-${{ runner.os }}
          if-no-files-found: error
          include-hidden-files: true
          path: |
            dist/*.tar.gz
            dist/lorasp-windows
            build/win32/lorasp.ico
            build/win32/installer.bmp

  installer:
    needs: bundle
    runs-on: ubuntu-latest # NSIS for Windows makes 32-bit installers only.
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v5
      - uses: actions/download-artifact@v5
        with:
          name: bundle-Windows
      - run: sudo apt-get update && sudo apt-get install -y nsis
      - run: python3 packaging/installer.py
      - uses: actions/upload-artifact@v4
        with:
          name: installer
          if-no-files-found: error
          path: |
            dist/lorasp-*-setup.exe
            dist/lorasp-*-portable.zip
      - uses: actions/upload-artifact@v4
        with:
          name: older-installer
          retention-days: 1
          path: build/win32/older-setup.exe

  try-installer:
    needs: installer
    runs-on: windows-latest
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: ${{ env.PYTHON }}
      - uses: actions/download-artifact@v5
        with:
          pattern: "*installer"
          merge-multiple: true
          path: dist
      - run: python packaging/try_installer.py dist/lorasp-*-setup.exe dist/older-setup.exe
        shell: bash

# A GitHub Actions workflow that tests a driver on a virtual panel. Copy it to .github/workflows.
# WHEEL_URL is a placeholder, because Panelbench has no public address yet. Replace it with the URL
# or the path of the wheel that `make package` builds.
name: Panel test
on: [push, pull_request]
jobs:
  test:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with: {python-version: "3.12"}
      - run: pip install WHEEL_URL smbus2
      - run: panelctl attach --profile ssd1306-128x64 --fast --snapshot out.png -- python oled.py picture.png
      - uses: actions/upload-artifact@v4
        if: always()
        with: {name: picture, path: out.png}

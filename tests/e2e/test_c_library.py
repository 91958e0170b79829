"""libpanelbench as it is installed. tests/unit/library has the behaviour of each function."""

import os
import re

import pytest
from c_library import InstalledLibrary, run
from harness import ROOT
from manual import blocks_of
from PIL import Image

OPENER = r"""
#include <panelbench.h>
#include <stdio.h>

int main(int count, char **words)
{
    char error[1024];
    uint32_t width, height;
    struct panelbench *panel =
        panelbench_open(words[1], count > 2 ? (const char **)words + 2 : NULL, error, sizeof error);
    if (!panel) {
        puts(error);
        return 1;
    }
    panelbench_picture(panel, &width, &height);
    printf("%ux%u", width, height);
    panelbench_close(panel);
    return 0;
}
"""
CHIP = "chip: hx8357d\nfamily: mipi-dbi\nsize: {width: 320, height: 480}\ninit: cmd 11\n"


@pytest.fixture(scope="module")
def library(tmp_path_factory):
    return InstalledLibrary(tmp_path_factory.mktemp("root"))


@pytest.fixture(scope="module")
def opener(library, tmp_path_factory):
    """It is C++, so it links only if the header gives the functions C's names."""
    folder = tmp_path_factory.mktemp("opener")
    (folder / "opener.cpp").write_text(OPENER)
    strict = ["-std=c++11", "-pedantic", "-Wall", "-Wextra", "-Wshadow", "-Werror"]
    run("clang", *strict, "-fPIC", "-I", library.header.parent, "-c", "opener.cpp", cwd=folder)
    return library.build(folder / "opener", folder / "opener.o")


def test_it_exports_the_functions_of_its_header_and_no_others(library):
    symbols = run("nm", "--dynamic", "--defined-only", library.file)
    declared = re.findall(r"^\w.*\b(panelbench_\w+)\(", library.header.read_text(), re.MULTILINE)
    assert set(re.findall(r" [^A] (\w+)", symbols)) == set(declared)


def test_the_example_draws_its_picture_and_its_planted_mistake_is_found(library, tmp_path):
    environment = {**os.environ, "CFLAGS": " ".join(library.sanitize)}
    found = f"-DCMAKE_PREFIX_PATH={library.prefix}"
    run(
        "cmake", "-GNinja", "-S", ROOT / "examples/c-driver", "-B", tmp_path, found, env=environment
    )
    run("cmake", "--build", tmp_path)
    assert "0 tests failed out of 2" in run("ctest", "--output-on-failure", cwd=tmp_path)
    run(tmp_path / "test_hasty_lcd", cwd=tmp_path / "hasty", status=1)
    picture = Image.open(tmp_path / "lcd.png")
    assert picture.getbbox() == (20, 40, 120, 90)
    assert picture.getpixel((20, 40)) == (255, 0, 0)


def test_the_program_in_the_manual_prints_what_the_manual_says(library, tmp_path):
    blocks = {block.language: block.code for block in blocks_of("docs/c-library.md")}
    (tmp_path / "first.c").write_text(blocks["c"])
    assert run(library.build(tmp_path / "first", tmp_path / "first.c")) == blocks["text"]


def test_a_users_chip_comes_from_the_setting_or_from_the_environment(opener, tmp_path):
    (tmp_path / "hx8357d.yaml").write_text(CHIP)
    assert run(opener, "hx8357d", f"chip_path={tmp_path}") == "320x480"
    environment = {**os.environ, "PANELBENCH_CHIP_PATH": str(tmp_path)}
    assert run(opener, "hx8357d", "height=400", env=environment) == "320x400"
    assert "there is no profile, chip or file" in run(opener, "hx8357d", status=1)


def test_a_profile_comes_from_its_file(opener, tmp_path):
    file = tmp_path / "mine.ini"
    file.write_text("[profile mine]\nprofile = st7789-240x320\nheight = 280\n")
    assert run(opener, "mine.ini", cwd=tmp_path) == "240x280"
    assert run(opener, file, "height=200") == "240x200"
    file.write_text("[profile mine]\nchip = st7789\nhieght = 280\n")
    assert "mine.ini:3" in run(opener, file, status=1)

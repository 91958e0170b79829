"""The target `linux`, through the kernel's own build, checkpatch, dtc and dt-schema."""

import re
import shutil

import pytest
from framework_drivers import APART, export, save, start_server, tool
from serving import refusal

LINUX = APART / "test-linux"
BINDINGS = LINUX / "source/Documentation/devicetree/bindings"
SCHEMA_TOOLS = APART / "test-dtschema/bin"

# The labels that the overlays expect of a Raspberry Pi.
BOARD = """/dts-v1/;
/ {
    compatible = "example,board";
    model = "A board";
    #address-cells = <1>;
    #size-cells = <1>;
    gpio: gpio { gpio-controller; #gpio-cells = <2>; };
    dsi1: dsi { };
    spi0: spi {
        #address-cells = <1>;
        #size-cells = <0>;
        spidev0: spidev@0 { compatible = "spidev"; reg = <0>; };
    };
};
"""


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    server = start_server(tmp_path_factory.mktemp("linux"))
    yield server
    server.stop()


def applied(folder, overlay):
    """The board's tree with an overlay in it."""
    tool("dtc", "-@", "-o", "board.dtb", "-", input=BOARD, cwd=folder)
    tool("fdtoverlay", "-i", "board.dtb", "-o", "whole.dtb", overlay, cwd=folder)
    return folder / "whole.dtb"


def complaints(tree, bindings):
    return tool(SCHEMA_TOOLS / "dt-validate", "-s", bindings, tree)


def cell(tree, node, name):
    return tool("fdtget", tree, node, name).strip()


@pytest.mark.parametrize(
    ("profile", "fields", "licence"),
    [
        ("glass", {}, "GPL"),
        ("oled", {"name": "left-eye", "licence": "GPL-2.0-only OR MIT"}, "Dual MIT/GPL"),
        ("ek79007-1024x600", {"licence": "Copyright 2026 Example Ltd"}, "GPL"),
    ],
)
def test_a_dsi_module_builds_with_no_warning_and_passes_checkpatch(
    server, tmp_path, profile, fields, licence
):
    name = export(server, tmp_path, profile, "linux", **fields)["name"].replace("_", "-")
    printed = tool("make", "-s", "W=1", f"KDIR={LINUX / 'build'}", cwd=tmp_path)
    assert "warning" not in printed.lower(), printed
    assert f"license={licence}\0".encode() in (tmp_path / f"panel-{name}.ko").read_bytes()
    checkpatch = ["perl", LINUX / "source/scripts/checkpatch.pl", "--no-tree", "--terse", "-f"]
    assert tool(*checkpatch, f"panel-{name}.c", cwd=tmp_path) == ""


def test_a_dsi_overlay_suits_its_binding_and_the_kernels(server, tmp_path):
    export(server, tmp_path, "glass", "linux")
    bindings = shutil.copytree(BINDINGS, tmp_path / "bindings")
    binding = shutil.copy(tmp_path / "example,glass.yaml", bindings / "display/panel")
    assert tool(SCHEMA_TOOLS / "dt-doc-validate", "-u", bindings, binding) == ""
    assert "Warning" not in tool("make", "overlay", cwd=tmp_path)
    tree = applied(tmp_path, "glass.dtbo")
    assert complaints(tree, bindings) == ""

    source = (tmp_path / "panel-glass.c").read_text()
    assert f'"{cell(tree, "/dsi/panel@0", "compatible")}"' in source
    supplies = re.findall(r"(\w+)-supply", tool("fdtget", "-p", tree, "/dsi/panel@0"))
    assert sorted(supplies) == sorted(re.findall(r'\] = "(\w+)",', source))

    tool("fdtput", tree, "/dsi/panel@0", "misspelt", "1")
    assert "misspelt" in complaints(tree, bindings)


def test_supplies_go_on_in_the_datasheets_order_and_off_in_reverse(server, tmp_path):
    export(server, tmp_path, "oled", "linux")
    source = (tmp_path / "panel-oled.c").read_text()
    order = ["VDDI", "AVDD", "AVEE"]
    assert re.findall(r"\tenable_supply\(ctx, SUPPLY_(\w+)", source) == order
    assert re.findall(r"\tdisable_supply\(ctx, SUPPLY_(\w+)", source) == order[::-1]


def test_a_licence_that_the_kernel_would_refuse_is_refused(server, tmp_path):
    error = refusal(export, server, tmp_path, "glass", "linux", licence="Apache-2.0")
    assert "GPL-2.0-only OR Apache-2.0" in str(error)


@pytest.mark.parametrize(
    ("profile", "offsets", "properties"),
    [
        ("mirrored", ("53", "40"), {"dc-gpios", "reset-gpios", "backlight"}),
        ("bare", ("0", "0"), {"dc-gpios", "spi-cpol", "spi-cpha"}),
    ],
)
def test_an_spi_overlay_suits_the_kernels_binding(server, tmp_path, profile, offsets, properties):
    export(server, tmp_path, profile, "linux")
    assert tool("dtc", "-@", "-o", "lcd.dtbo", f"{profile}-overlay.dts", cwd=tmp_path) == ""
    tree = applied(tmp_path, "lcd.dtbo")
    # The binding lists each module by name, and no SPI mode. The README says to add both.
    bindings = shutil.copytree(BINDINGS, tmp_path / "bindings")
    binding = bindings / "display/panel/panel-mipi-dbi-spi.yaml"
    modes = "  spi-cpha: true\n  spi-cpol: true\n  spi-3wire:"
    known = binding.read_text().replace("- sainsmart18", f"- {profile}")
    binding.write_text(known.replace("  spi-3wire:", modes))
    assert complaints(tree, bindings) == ""

    node = "/spi/display@0"
    assert (tmp_path / f"{cell(tree, node, 'compatible').split()[0]}.bin").exists()
    timing = f"{node}/panel-timing"
    assert (cell(tree, timing, "hback-porch"), cell(tree, timing, "vback-porch")) == offsets
    optional = {"dc-gpios", "reset-gpios", "backlight", "spi-cpol", "spi-cpha"}
    assert optional & set(tool("fdtget", "-p", tree, node).split()) == properties


def test_with_18_bits_the_chip_is_set_to_take_blue_first(server, tmp_path):
    save(server, "deep", profile="st7789-240x320", pixel_format="rgb666")
    export(server, tmp_path, "deep", "linux")
    assert 'format = "b6x2g6x2r6x2"' in (tmp_path / "deep-overlay.dts").read_text()
    assert bytes.fromhex("3A0166 360108") in (tmp_path / "deep.bin").read_bytes()

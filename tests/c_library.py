"""Builds C programs against libpanelbench, as `cmake --install` puts it on a system."""

import os
import re
import shlex
import subprocess

from harness import BUILD


def run(*command, status=0, **options):
    done = subprocess.run(command, capture_output=True, text=True, **options)
    assert done.returncode == status, done.stdout + done.stderr
    return done.stdout


class InstalledLibrary:
    def __init__(self, root):
        run("cmake", "--install", BUILD, env={**os.environ, "DESTDIR": str(root)})
        self.header = next(root.rglob("panelbench.h"))
        self.prefix = self.header.parents[1]
        self.file = next(root.rglob("libpanelbench.so"))
        folder = next(root.rglob("panelbench.pc")).parent
        flags = run("pkg-config", "--cflags", "--libs", "--with-path", folder, "panelbench")
        # A sanitized library needs its runtime to be the program's first library.
        sanitizers = re.search("SANITIZE:STRING=(.*)", (BUILD / "CMakeCache.txt").read_text())[1]
        self.sanitize = [f"-fsanitize={sanitizers}"] if sanitizers else []
        self.flags = [*shlex.split(flags), f"-Wl,-rpath,{self.file.parent}", *self.sanitize]

    def build(self, program, *sources_and_flags):
        """Compiles strict C99 with the flags of pkg-config."""
        strict = ["-std=c99", "-pedantic", "-Wall", "-Wextra", "-Werror"]
        run("cc", *strict, "-o", program, *sources_and_flags, *self.flags)
        return program

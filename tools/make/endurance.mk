.PHONY: endurance races
ENDURANCE = PANELBENCH_ENDURANCE=1 .venv/bin/pytest -s tests/e2e/test_endurance.py

# 100 SIGKILLs during writes, and memory over 100,000 calls, against the release build.
endurance: build
	@tools/setup test
	PANELBENCH_BUILD=$(CURDIR)/build $(ENDURANCE) -k 'sigkill or memory'

# 32 clients on six panels, and panels that come and go, under ThreadSanitizer.
races:
	@tools/setup build test
	cmake -S . -B build/threads -G Ninja -DPANELBENCH_SANITIZE=thread -DPANELBENCH_WEB=OFF
	cmake --build build/threads --target paneld
	PANELBENCH_BUILD=$(CURDIR)/build/threads $(ENDURANCE) \
	  tests/e2e/test_added_panels.py -k clients

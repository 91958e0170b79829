.PHONY: api-reference chip-reference api-release

api-reference:
	@tools/setup test
	.venv/bin/python tools/api_reference.py > docs/api-reference.md

chip-reference: checked
	.venv/bin/python tools/chip_reference.py build/checked/paneld

# At a release: stores the API that every later one is checked against.
api-release:
	@tools/setup test
	tools/buf/node_modules/.bin/buf build proto --exclude-source-info -o tests/api/released.binpb

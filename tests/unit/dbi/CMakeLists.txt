panelbench_unit_tests(dbi USES families)

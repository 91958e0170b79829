panelbench_unit_tests(jbd USES chips)

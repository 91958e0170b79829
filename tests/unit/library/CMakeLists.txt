panelbench_unit_tests(library USES panelbench)

panelbench_unit_tests(api USES api)

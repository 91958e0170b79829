# Tests lcd.c with no hardware. Install Panelbench's Debian package, and run:
#   cmake -B build && cmake --build build && ctest --test-dir build --output-on-failure
cmake_minimum_required(VERSION 3.20)
project(lcd_test LANGUAGES C)
find_package(panelbench REQUIRED)
enable_testing()

add_executable(test_lcd test_lcd.c lcd.c)
target_link_libraries(test_lcd PRIVATE panelbench::panelbench)
add_test(NAME the_driver_draws_its_picture COMMAND test_lcd)

# The same driver with a planted mistake: it does not wait after the reset.
add_executable(test_hasty_lcd test_lcd.c lcd.c)
target_compile_definitions(test_hasty_lcd PRIVATE RESET_WAIT_MS=0)
target_link_libraries(test_hasty_lcd PRIVATE panelbench::panelbench)
file(MAKE_DIRECTORY ${CMAKE_BINARY_DIR}/hasty)
add_test(NAME a_missing_wait_is_found COMMAND test_hasty_lcd WORKING_DIRECTORY hasty)
set_tests_properties(a_missing_wait_is_found PROPERTIES PASS_REGULAR_EXPRESSION "st7789\\.reset-wait")

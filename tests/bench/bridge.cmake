if(NOT PANELBENCH_TESTS)
  add_subdirectory(${PROJECT_SOURCE_DIR}/tests/support EXCLUDE_FROM_ALL)
  add_subdirectory(${PROJECT_SOURCE_DIR}/tests/emulator EXCLUDE_FROM_ALL)
endif()

add_library(test_chips STATIC test_chips.c)
target_include_directories(test_chips PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(test_chips PUBLIC families)

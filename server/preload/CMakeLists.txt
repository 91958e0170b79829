# `panelctl attach` loads this into other people's programs, so it links the C library alone, and no
# sanitizer's runtime. It is found beside paneld, or installed in ../lib/panelbench.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
add_library(preload MODULE ${sources})
target_include_directories(preload PRIVATE ${PROJECT_SOURCE_DIR}/server)
target_compile_options(preload PRIVATE -O2 -fno-sanitize=all -U_FORTIFY_SOURCE -U_FILE_OFFSET_BITS
                                       -U_TIME_BITS -fno-delete-null-pointer-checks)
target_link_options(preload PRIVATE -fno-sanitize=all)
target_link_libraries(preload PRIVATE Threads::Threads ${CMAKE_DL_LIBS})
set_target_properties(preload PROPERTIES PREFIX "" OUTPUT_NAME panelbench-attach
                      C_VISIBILITY_PRESET hidden LIBRARY_OUTPUT_DIRECTORY ${CMAKE_BINARY_DIR})
add_dependencies(paneld preload)
install(TARGETS preload DESTINATION lib/panelbench)

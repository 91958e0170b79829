# libpanelbench: the models in a user's own test program. It takes from the layers only the files
# that it calls, and so needs few of their system libraries.
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

file(GLOB sources CONFIGURE_DEPENDS *.c)
set(exports ${CMAKE_CURRENT_SOURCE_DIR}/exports.map)
add_library(panelbench SHARED ${sources})
target_link_libraries(panelbench PRIVATE attach families store)
target_link_options(panelbench PRIVATE LINKER:--as-needed,--gc-sections,--version-script=${exports})
set_target_properties(panelbench PROPERTIES VERSION 1.${PROJECT_VERSION_MINOR} SOVERSION 1
                      LINK_DEPENDS ${exports} LIBRARY_OUTPUT_DIRECTORY ${CMAKE_BINARY_DIR})

# Both descriptions find the files from their own place, so that the whole tree can be moved.
file(RELATIVE_PATH include_from_lib ${CMAKE_INSTALL_FULL_LIBDIR} ${CMAKE_INSTALL_FULL_INCLUDEDIR})
configure_file(panelbench.pc.in panelbench.pc @ONLY)
write_basic_package_version_file(panelbench-config-version.cmake COMPATIBILITY AnyNewerVersion)

set(cmake_folder ${CMAKE_INSTALL_LIBDIR}/cmake/panelbench)
install(TARGETS panelbench EXPORT panelbench INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(FILES panelbench.h TYPE INCLUDE)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/panelbench.pc
        DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
install(EXPORT panelbench NAMESPACE panelbench:: FILE panelbench-config.cmake
        DESTINATION ${cmake_folder})
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/panelbench-config-version.cmake
        DESTINATION ${cmake_folder})

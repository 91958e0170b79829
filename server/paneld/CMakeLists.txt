file(GLOB sources CONFIGURE_DEPENDS *.c)
add_executable(paneld ${sources})
target_link_libraries(paneld PRIVATE http families)

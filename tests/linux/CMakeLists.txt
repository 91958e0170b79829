# paneld's own objects, linked with a layer that answers their system calls, and libgpiod's, in
# place of the kernel's GPIO, SPI and I2C drivers.
file(GLOB sources CONFIGURE_DEPENDS fake_kernel/*.c)
add_executable(paneld_on_fake_kernel ${sources} $<TARGET_OBJECTS:paneld>)
target_link_libraries(paneld_on_fake_kernel PRIVATE http test_chips ${CMAKE_DL_LIBS})

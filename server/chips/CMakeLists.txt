panelbench_layer(chips USES model api_messages PACKAGES yaml-0.1)

# The chips of the demo are listed first, and the others by name.
set(data ${CMAKE_CURRENT_SOURCE_DIR}/data)
file(GLOB chips CONFIGURE_DEPENDS data/*.yaml)
file(GLOB families CONFIGURE_DEPENDS data/families/*.yaml)
list(PREPEND chips ${data}/jbd013vga.yaml ${data}/jd79686a.yaml ${data}/jd9165.yaml
     ${data}/vx049fhp.yaml)
list(REMOVE_DUPLICATES chips)
add_custom_command(
  OUTPUT builtin_files.c
  COMMAND ${CMAKE_COMMAND} -DOUTPUT=builtin_files.c "-DCHIPS=${chips}" "-DFAMILIES=${families}" -P
          ${CMAKE_CURRENT_SOURCE_DIR}/embed.cmake
  DEPENDS ${chips} ${families} embed.cmake
  COMMENT "Embedding the chip files"
  VERBATIM)
target_sources(chips PRIVATE builtin_files.c)

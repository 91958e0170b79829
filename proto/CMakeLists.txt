# The public API as protobuf-c code.
find_program(PROTOC protoc REQUIRED)
pkg_check_modules(protobuf_c REQUIRED QUIET IMPORTED_TARGET GLOBAL libprotobuf-c)

file(GLOB protos CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} panelbench/v1/*.proto)
list(TRANSFORM protos REPLACE "\\.proto$" ".pb-c.c" OUTPUT_VARIABLE sources)
list(TRANSFORM protos REPLACE "\\.proto$" ".pb-c.h" OUTPUT_VARIABLE headers)
add_custom_command(
  OUTPUT ${sources} ${headers}
  COMMAND ${PROTOC} -I. --c_out=${CMAKE_CURRENT_BINARY_DIR} ${protos}
  WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}
  DEPENDS ${protos})

add_library(api_messages STATIC ${sources})
target_include_directories(api_messages SYSTEM PUBLIC ${CMAKE_CURRENT_BINARY_DIR})
target_link_libraries(api_messages PUBLIC PkgConfig::protobuf_c)
set_target_properties(api_messages PROPERTIES POSITION_INDEPENDENT_CODE ON)

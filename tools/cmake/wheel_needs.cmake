# pip cannot install system packages, so name all that are missing before CMake trips over the first.
execute_process(COMMAND ${CMAKE_SOURCE_DIR}/tools/setup --missing build firmware
                OUTPUT_VARIABLE missing OUTPUT_STRIP_TRAILING_WHITESPACE)
string(REPLACE "\n" ";" missing "${missing}")
list(REMOVE_ITEM missing cmake ninja-build) # pip brings these
if(missing)
  list(JOIN missing " " missing)
  # CMake does not wrap an indented line.
  message(FATAL_ERROR "Panelbench's server cannot be built, because system packages are missing. "
                      "Run this command, and then pip again:\n"
                      "  sudo apt-get update && sudo apt-get install --no-install-recommends ${missing}\n"
                      "The Python client alone needs none of them. For that, add "
                      "#subdirectory=bindings/python to the URL.")
endif()

if(NOT EXISTS ${CMAKE_SOURCE_DIR}/web/node_modules)
  find_program(NPM npm REQUIRED)
  execute_process(COMMAND ${NPM} ci --no-audit --no-fund --loglevel error
                  WORKING_DIRECTORY ${CMAKE_SOURCE_DIR}/web COMMAND_ERROR_IS_FATAL ANY)
endif()

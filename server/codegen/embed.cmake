# cmake -DOUTPUT=FILE -DFILES=FILES -P embed.cmake: writes the templates as C strings.
file(WRITE ${OUTPUT} "#include \"codegen/template.h\"\nconst struct template templates[] = {\n")
foreach(path ${FILES})
  get_filename_component(name ${path} NAME_WLE)
  file(READ ${path} hex HEX)
  string(REGEX REPLACE "(..)" "\\\\x\\1" bytes "${hex}")
  file(APPEND ${OUTPUT} "{\"${name}\", \"${bytes}\"},\n")
endforeach()
file(APPEND ${OUTPUT} "{0}};\n")

# A script that writes the inputs in FOLDER to OUTPUT, as the table that io/input/builtin.h declares.

file(GLOB inputs ${FOLDER}/*.ini)
set(source "#include \"io/input/builtin.h\"\n\nconst Builtin builtins[] = {\n")
foreach(input IN LISTS inputs)
  get_filename_component(name ${input} NAME_WE)
  file(READ ${input} bytes HEX)
  string(REGEX REPLACE "(..)" "\\\\x\\1" escaped "${bytes}")
  string(APPEND source "    {\"${name}\", \"${escaped}\"},\n")
endforeach()
file(WRITE ${OUTPUT} "${source}    {0}};\n")

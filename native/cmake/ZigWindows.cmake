# The rules for linking on Windows. zig would first spend minutes on building MinGW's static runtime, of which the core
# needs nothing, so its linker is called directly, with import libraries for the system's own runtime.
set(imports "")
foreach(library ucrt ntdll)
    set(definition ${CMAKE_CURRENT_LIST_DIR}/${library}.def)
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${definition})
    execute_process(COMMAND ${NKAL_ZIG} dlltool -m ${dlltool_machine} -d ${definition} -l ${CMAKE_BINARY_DIR}/${library}.lib)
    string(APPEND imports " \"${CMAKE_BINARY_DIR}/${library}.lib\"")
endforeach()

set(link "\"${NKAL_ZIG}\" lld-link -lldmingw -nodefaultlib -brepro -alternatename:___chkstk_ms=__chkstk -out:<TARGET>")
set(CMAKE_C_CREATE_SHARED_LIBRARY "${link} -dll -noentry -implib:<TARGET_IMPLIB> <OBJECTS> ${imports}")
set(CMAKE_C_LINK_EXECUTABLE "${link} -subsystem:console -entry:mainCRTStartup <OBJECTS> <LINK_LIBRARIES> ${imports}")
set(CMAKE_C_STANDARD_LIBRARIES "")
set(test_start tests/windows/start.c)

// A test that works in a folder of its own, with its output captured in the file "printed" there.
#pragma once

void enter_folder(void);
void remove_folder(void);

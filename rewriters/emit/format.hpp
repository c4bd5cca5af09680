// Lays out generated code. Both functions take text that Edits::apply() has marked.
#pragma once

#include <string>

namespace approxgen::compiler {

std::string without_marks(const std::string& marked);
/// Formats the lines that hold new text, indented as the rest of the file is.
std::string format_new_text(const std::string& marked);

}  // namespace approxgen::compiler

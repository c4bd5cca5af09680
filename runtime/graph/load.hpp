// Loading from any input, for callers that hold the bytes.
#pragma once

#include <string>
#include <vector>

#include <approxgen/graph_io.hpp>

#include "runtime/graph/input.hpp"

namespace approxgen::detail {

Graph load_input(Input input, const LoadOptions& options);

/// The values of LoadOptions::format.
std::vector<std::string> input_formats();

class TextInput;
/// The name of a text's format, from its content and, where that is not enough, its extension.
std::string_view detect_text_format(TextInput& text);
/// Throws if the input is an archive or another kind of file that has to be unpacked or exported first.
void refuse_foreign_binary(Input& input);

}  // namespace approxgen::detail

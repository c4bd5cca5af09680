// What must hold of any bytes given to a graph parser.
#pragma once

#include <string_view>

namespace approxgen::test {

/// The bytes must be refused with an Error, or give a sound graph that survives the binary format. Returns
/// whether they gave one, and throws std::logic_error if it is not sound.
bool try_input(std::string_view parser, std::string_view bytes);

}  // namespace approxgen::test

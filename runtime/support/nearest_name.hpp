#pragma once

#include <span>
#include <string>
#include <string_view>

namespace approxgen::detail {

/// The end of a message about an unknown name: "; did you mean 'x'? (known: x, y)". The guess is left out
/// if no name is near.
std::string suggest_name(std::string_view unknown, std::span<const std::string> known);

}  // namespace approxgen::detail

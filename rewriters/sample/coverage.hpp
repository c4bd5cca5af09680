// Whether a sender may leave its message unsent when the engine's sample does not hold it.
#pragma once

#include "rewriters/sample/site.hpp"

namespace approxgen::compiler {

/// Whether the target may look at a message other than through these sampled sites.
bool reads_unsampled(const Target& target, const std::vector<const Site*>& sampled);

}  // namespace approxgen::compiler

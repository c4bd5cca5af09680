// The edits that make a site sample.
#pragma once

#include "rewriters/core/draft.hpp"
#include "rewriters/sample/site.hpp"

namespace approxgen::compiler {

/// Who draws the sample.
enum class SampledBy { reduce_inbox, sample_inbox, positions };

/// Absent if the site has an OpenMP directive that no sampler can work under.
std::optional<SampledBy> sampler_for(const Target& target, const Site& site);
void write_sampled(const Target& target, const Site& site, Draft& draft);
/// For calibration: the sample is the probe's, nothing is scaled, and each sum's change is observed.
void write_probed(const Target& target, const Site& site, Draft& draft);

}  // namespace approxgen::compiler

// Checks a site's factor by running it: first at the output, then at the intermediate variables.
#pragma once

#include "rewriters/core/rewriter.hpp"
#include "rewriters/sample/site.hpp"

namespace approxgen::compiler {

/// Does nothing for a site that has no factor to measure.
void instrument_site(const Target& target, const Site& site, Draft& probe);

struct Verdict {
  Calibration calibration;
  /// If not empty, how regression contradicts the analysis.
  std::string disagreement;
};
Verdict calibrate_site(const Target& target, const Site& site, const Observations& observations);

/// The site's sums, then the variables that are computed from them.
std::vector<const clang::ValueDecl*> dependent_variables(const Site& site);

}  // namespace approxgen::compiler

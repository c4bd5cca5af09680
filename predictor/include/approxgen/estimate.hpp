#pragma once

namespace approxgen {

/// A figure and the range in which it is expected to lie.
struct Estimate {
  double value = 0;
  double low = 0;
  double high = 0;
};

}  // namespace approxgen

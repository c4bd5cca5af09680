#pragma once

#include <stdexcept>

namespace approxgen {

/// Bad input or a failed run. The message is ready to show to the user.
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// A request that is wrong whatever the input, such as a malformed variant spec.
class UsageError : public Error {
 public:
  using Error::Error;
};

}  // namespace approxgen

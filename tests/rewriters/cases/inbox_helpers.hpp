// A header with a loop in it, which the generated file must take in.
#pragma once

#include <Eigen/Core>

#include <approxgen/inbox.hpp>

namespace cases {

struct Share {
  double size = 0;
  Eigen::Vector2d direction = Eigen::Vector2d::Zero();
};

struct Moments {
  double first;
  double second;

  void operator+=(const Moments& other) {
    first += other.first;
    second += other.second;
  }
};

inline double total_size(const approxgen::Inbox<Share>& inbox) {
  double sum = 0;
  for (const Share& share : inbox) sum += share.size;
  return sum;
}

}  // namespace cases

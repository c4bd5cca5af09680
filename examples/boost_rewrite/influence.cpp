// Ordinary Boost Graph code. The build compiles a rewritten copy of this file in its place.
#include "influence.hpp"

double influence(const Network& network, std::size_t person, const std::vector<double>& activity) {
  double total = 0;
  for (const auto edge : boost::make_iterator_range(boost::in_edges(person, network))) {
    total += activity[boost::source(edge, network)];
  }
  return total;
}

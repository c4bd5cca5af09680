#pragma once

#include <boost/graph/adjacency_list.hpp>

#include <cstddef>
#include <vector>

using Network = boost::adjacency_list<boost::vecS, boost::vecS, boost::bidirectionalS>;

/// The sum of the activity of everyone who follows `person`.
double influence(const Network& network, std::size_t person, const std::vector<double>& activity);

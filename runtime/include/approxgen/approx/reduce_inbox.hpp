// A message loop over the engine's inbox, as a function that can be called on any part of it.
//
//   approx::reduce_inbox<0>(
//       inbox,
//       [&](approxgen::Inbox<float> part, float& part_sum) {
//         for (float share : part) part_sum += share;
//       },
//       approx::sum(sum));
//
// The template argument numbers the site. The loop may be called several times, on several threads at once,
// so it must write nothing but its accumulators and its own locals. With knobs off, and below the size at
// which a hub is split, it is called once, on the whole inbox and the caller's own accumulators.
//
// Accumulators: sum(x), minimum(x), maximum(x), bit_or(x), bit_and(x). A sum is a number, or a struct,
// std::array, std::vector or Eigen matrix of numbers (a vector keeps its size in the loop). Only the loop's
// contribution to it is scaled, and an integer is rounded at random so as to stay unbiased.
//
// A loop with other effects that is safe to sample takes approx::sample_inbox instead:
//
//   const auto sample = approx::sample_inbox<1>(inbox);
//   for (Label label : sample.messages) ++histogram[label];  // sample.weight is n / m
#pragma once

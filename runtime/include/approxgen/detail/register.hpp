// Turns a vertex program into a Program. Generated code ends with:
//
//   namespace {
//   struct PageRankKernels {
//     using Program = PageRank;
//     static constexpr approxgen::ProgramFacts facts{.sample = true, .sample_scaled = true, ...};
//     // Optional. The clone of `compute` that holds every rewritten site.
//     static void approximate(const Program& program, approxgen::Vertex<Program>& vertex,
//                             approxgen::Inbox<Program::Message> inbox) {
//       program.compute_approximate(vertex, inbox);
//     }
//     // Optional. A member of a type that cannot be set from text is passed over.
//     static void parameters(auto& list) { list.add("damping", &Program::damping, "Its comment."); }
//   };
//   const approxgen::detail::Registration<PageRankKernels> registration{
//       "pagerank", "Its comment.", "original text", "generated text"};
//   }
//
// `TypedProgram<Kernels>` takes the same arguments and is the Program itself, without the registry.
// `approximate` is called for every vertex of every superstep when the variant names `sample`, even at
// rate 1.
#pragma once

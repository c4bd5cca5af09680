// What is being approximated: a `compute` or a plain function, with the user's functions that it calls.
#pragma once

#include <deque>

#include "rewriters/compiler.hpp"
#include "rewriters/core/source.hpp"
#include "rewriters/core/syntax.hpp"

namespace approxgen::compiler {

/// The name of the function that holds the constant knobs of a rewrite.
std::string knobs_function(const Source& source, const Request& request);

struct Routine;

struct Call {
  const clang::CallExpr* expression;
  Routine* callee;
};

/// A function of the user's. Of a template it is one instantiation, so every type is known. An edit to a
/// routine goes into its clone; only the function that `rewrite` names is changed in place.
struct Routine {
  const clang::FunctionDecl* function = nullptr;
  /// descendants() of its body.
  std::vector<const clang::Stmt*> nodes;
  /// To the user's own named functions. A recursive call is left out, and goes to the original.
  std::vector<Call> calls;
  /// If not empty, why it cannot be edited.
  std::string obstacle;
  std::map<const clang::Stmt*, const clang::Stmt*> parents;

  const clang::Stmt* body() const { return nodes.front(); }
  /// Null for the body.
  const clang::Stmt* parent(const clang::Stmt* node) const;
  /// Innermost first.
  std::vector<const clang::Stmt*> ancestors(const clang::Stmt* node) const;
  /// Those whose variables new code at the node may use: a lambda or an OpenMP clause can hide the rest.
  std::vector<const clang::Stmt*> visible_ancestors(const clang::Stmt* node) const;
  /// The nearest ancestor that is more than parentheses or a conversion.
  const clang::Stmt* user(const clang::Expr* expression) const;
};

class Target {
 public:
  /// `program` is null for a plain function. With `in_place`, the request's variant gives constant knobs.
  Target(Source& source, const Request& request, const clang::FunctionDecl& entry,
         const clang::CXXRecordDecl* program, bool in_place);
  Target(const Target&) = delete;
  Target& operator=(const Target&) = delete;

  Source& source() const { return *source_; }
  clang::ASTContext& context() const { return source_->context(); }
  const Request& request() const { return *request_; }
  const clang::CXXRecordDecl* program() const { return program_; }
  bool in_place() const { return in_place_; }

  const Routine& entry() const { return routines_.front(); }
  /// Those that the entry reaches, callers first.
  std::vector<const Routine*> routines() const;
  /// Gives this one call a callee of its own, so that edits to it affect no other caller.
  const Routine& specialise(const Routine& caller, const clang::CallExpr* call);

  /// Why this node must not be changed: a hint, or a routine that cannot be edited. Empty if it may be.
  std::string obstacle(const Routine& routine, const clang::Stmt* node) const;

  /// C++ for the approx::Knobs in force throughout a helper.
  std::string knobs() const;
  /// The same at one node, where the schedule of a rewrite may turn them off.
  std::string knobs(const Routine& routine, const clang::Stmt* node) const;
  /// C++ for whether the schedule of a rewrite lets this node approximate now. Empty if it always does, and
  /// absent if no enclosing loop counts the iterations.
  std::optional<std::string> schedule(const Routine& routine, const clang::Stmt* node) const;

  /// The result may be filled in further until the next remark is made.
  Remark& remark(Remark::Kind kind, Technique technique, clang::SourceLocation place, std::string text);
  /// In the order of the source, each once.
  std::vector<Remark> remarks() const;

  /// Each rewriter sets those about its own technique.
  ProgramFacts facts;

 private:
  Routine& add_routine(const clang::FunctionDecl& function, const std::string& obstacle,
                       std::vector<const clang::FunctionDecl*>& callers);

  Source* source_;
  const Request* request_;
  const clang::CXXRecordDecl* program_;
  bool in_place_;
  std::string knobs_function_;
  std::deque<Routine> routines_;
  std::vector<Remark> remarks_;
};

}  // namespace approxgen::compiler

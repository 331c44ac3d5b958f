#pragma once

#include <bvplab/export.hpp>

#include <cstddef>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace bvplab {

class Solution;

/// A function to be found, and the highest derivative of it that the equations hold.
struct Function {
    std::string name;
    std::size_t order = 1;
};

/// A constant to be found.
struct Unknown {
    std::string name;
    double start = 0;
};

/// A named constant that is given.
struct Parameter {
    std::string name;
    double value = 0;
};

/// An entry of the Jacobian of f that may differ from zero: d f[equation] / d quantity.
struct Dependence {
    std::size_t equation = 0;
    std::size_t quantity = 0;
};

/// What one condition reads, as indices into the `values` of Problem::conditions().
struct Condition {
    std::vector<std::size_t> inputs{};
    bool linear = false;
};

/// A place where the equations change fast with x: a jump or kink if `width` is 0, else a narrow term.
struct Feature {
    double x = 0;
    double width = 0;
    bool is_singular = false;  ///< With a width of 0: f may be unbounded there.
};

/// All that is known of a problem without evaluating it.
struct ProblemShape {
    /// The ends and the breakpoints between them, increasing. An end may be infinite, and a condition there is a limit.
    /// A method never sees such an end.
    std::vector<double> interval{};
    std::vector<Function> functions{};
    std::vector<Unknown> unknowns{};
    std::vector<double> condition_points{};  ///< Increasing. Those inside the interval are breakpoints too.
    std::vector<Condition> conditions{};     ///< One per quantity; an eigenvalue takes none.
    std::vector<Dependence> jacobian{};      ///< Each entry once, in any order.
    bool linear = false;                     ///< f and g are affine in all quantities together.
    /// 0 unless this is an eigenproblem. Then the only unknown is named after the eigenvalue, and its
    /// value in f and g is the eigenvalue raised to this power.
    int eigenvalue_power = 0;
    std::string variable = "x";
    std::size_t denominators = 0;  ///< How many Problem::denominators() gives.
    bool switches = false;         ///< f has a jump or a kink whose place depends on the solution.
    std::vector<Parameter> parameters{};
};

/// Evaluates a problem's equations at many points in one call. One thread uses an instance at a time.
/// Samples (samples.hpp) wraps an Evaluator with its arrays.
class BVPLAB_API Evaluator {
public:
    virtual ~Evaluator();

    /// Replaces the points. Terms in x alone may be computed here, once for all evaluations.
    virtual void set_points(std::span<const double> x) = 0;

    /// Evaluates at `count` points from the point `first` on. The arrays hold one row of `count` numbers per
    /// state (`z`), per function (`f`) and per entry of ProblemShape::jacobian (`jacobian`, which is empty if
    /// it is not wanted). Outside the domain of f the results are NaN or infinite; nothing is thrown.
    virtual void evaluate(std::size_t first, std::size_t count, std::span<const double> z,
                          std::span<const double> unknowns, std::span<double> f, std::span<double> jacobian) = 0;
};

/// The system u_i^(m_i) = f_i(x, z, p) with conditions g(z(x_1), ..., z(x_k), p) = 0.
///
/// The *states* z are each function followed by its derivatives below its order. The *quantities* are the
/// states followed by the unknown constants p. A Problem does not change, and threads may share it.
class BVPLAB_API Problem {
public:
    /// Adds interior condition points to the breakpoints. Throws InputError if the shape is inconsistent.
    explicit Problem(ProblemShape shape);
    virtual ~Problem();

    [[nodiscard]] const ProblemShape& shape() const { return shape_; }
    [[nodiscard]] double left() const { return shape_.interval.front(); }
    [[nodiscard]] double right() const { return shape_.interval.back(); }
    [[nodiscard]] std::size_t function_count() const { return shape_.functions.size(); }
    [[nodiscard]] std::size_t state_count() const { return first_states_.back(); }
    [[nodiscard]] std::size_t unknown_count() const { return shape_.unknowns.size(); }
    [[nodiscard]] std::size_t quantity_count() const { return state_count() + unknown_count(); }
    /// The index of a function's value among the states. first_state(function_count()) is state_count().
    [[nodiscard]] std::size_t first_state(std::size_t function) const { return first_states_[function]; }
    /// Such as "T", "T'" or an unknown's name.
    [[nodiscard]] std::string quantity_name(std::size_t quantity) const;
    /// The length of the `values` of conditions().
    [[nodiscard]] std::size_t condition_input_count() const {
        return shape_.condition_points.size() * state_count() + unknown_count();
    }
    /// Whether f is unbounded or undefined at an end, so that a method must not evaluate it there.
    [[nodiscard]] bool has_singular_end() const;
    /// The value of one of ProblemShape::parameters, if there is one of that name.
    [[nodiscard]] std::optional<double> parameter(std::string_view name) const;

    /// The evaluator may refer to this problem, and must not outlive it.
    [[nodiscard]] virtual std::unique_ptr<Evaluator> evaluator() const = 0;

    /// `values` holds the states at each condition point in turn, then the unknowns. `jacobian` is empty, or
    /// takes one row of values.size() derivatives per condition.
    virtual void conditions(std::span<const double> values, std::span<double> g, std::span<double> jacobian) const = 0;

    /// Writes a starting guess for one function at the points `x`. False if there is none.
    virtual bool guess(std::size_t function, std::span<const double> x, std::span<double> values) const;
    /// Writes the closed form of one function at the points `x`. False if there is none. No solver reads it.
    virtual bool exact(std::size_t function, std::span<const double> x, std::span<double> values) const;

    /// Optional: the expressions in the states that f divides by, one row of x.size() numbers each, with `z` as for an
    /// Evaluator. Newton's method may step over such a pole and find a false solution, which a change of sign shows.
    virtual void denominators(std::span<const double> x, std::span<const double> z, std::span<const double> unknowns,
                              std::span<double> values) const;

    /// The jumps and narrow terms that a mesh must not step over. The default samples f at 16384 points.
    [[nodiscard]] virtual std::vector<Feature> features() const;
    /// Optional: those whose place depends on the solution, as they lie along this one.
    [[nodiscard]] virtual std::vector<Feature> features_along(const Solution& solution) const;
    /// Optional, with ProblemShape::switches: the problem with each such jump made smooth, as sign(u) is by
    /// tanh(u / w), where w is `share` of the size of u along `solution`. nullptr if there are none.
    [[nodiscard]] virtual std::unique_ptr<Problem> with_rounded_jumps(const Solution& solution, double share) const;

    /// Optional, for one second-order equation: the k(x, u) with which it was written as -(k u')' + ... or as
    /// -k u'' + ..., and the derivative of k along u. `z` is as for an Evaluator. Any k gives the same equation,
    /// -(k u')' + k' u' + k f = 0, but another weak form. The default is 1.
    virtual void diffusion(std::span<const double> x, std::span<const double> z, std::span<double> k,
                           std::span<double> slope) const;
    /// The value of an expression in the parameters, as an option may be. The default knows only their names.
    /// Throws InputError.
    [[nodiscard]] virtual double evaluate_constant(const std::string& expression) const;
    /// For messages, such as "x = 0.5". A problem that was rewritten from another names the place in that one.
    [[nodiscard]] virtual std::string place_name(double x, int digits) const;

private:
    ProblemShape shape_;
    std::vector<std::size_t> first_states_;
};

}  // namespace bvplab

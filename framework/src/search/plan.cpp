#include "search/plan.hpp"

namespace bvplab {

Ways ways_from_guess(bool has_fixed_mesh) {
    if (has_fixed_mesh) return {Way::patiently, Way::easing, Way::pseudo_time};
    return {Way::patiently, Way::rounding_jumps, Way::finer, Way::easing, Way::easing_closely, Way::pseudo_time};
}

Ways ways_from_own_start(int earlier) {
    if (earlier == 0)
        return {Way::quickly, Way::rounding_jumps, Way::easing, Way::easing_closely, Way::patiently, Way::pseudo_time};
    if (earlier == 1) return {Way::patiently, Way::easing};
    return {Way::patiently};
}

}  // namespace bvplab

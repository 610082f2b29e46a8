package dev.kation.search;

import dev.kation.support.KationException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** One value for each hyperparameter. */
public final class Trial {
  private final List<Hyperparameter<?>> space;
  final double[] point;

  Trial(List<Hyperparameter<?>> space, double[] point) {
    this.space = space;
    this.point = point;
  }

  public <T> T get(Hyperparameter<T> hyperparameter) {
    int axis = space.indexOf(hyperparameter);
    if (axis < 0) {
      throw new KationException(
          "'%s' is not among this search's %s; declare it first.".formatted(hyperparameter, space));
    }
    return hyperparameter.value.apply(point[axis]);
  }

  /** All values, by name. */
  public Map<String, Object> values() {
    Map<String, Object> values = new LinkedHashMap<>();
    space.forEach(hyperparameter -> values.put(hyperparameter.name, get(hyperparameter)));
    return values;
  }

  @Override
  public String toString() {
    return values().toString();
  }
}

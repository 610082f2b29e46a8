// Balls and sticks on a canvas, painted back to front. Each viewer's frames are in its data-scene attribute.
for (const root of document.querySelectorAll(".kation-viewer")) {
  if (root.started) continue;
  root.started = true;
  const scene = JSON.parse(root.dataset.scene);
  const canvas = root.querySelector("canvas");
  const pen = canvas.getContext("2d");
  const slider = root.querySelector("input");
  const button = root.querySelector("button");
  let axes = [[1, 0, 0], [0, 1, 0], [0, 0, 1]];
  let zoom = 1;
  let timer = null;

  const turn = (axis, angle) => {
    const [u, w, c, s] = [axes[axis], axes[2], Math.cos(angle), Math.sin(angle)];
    axes[axis] = u.map((x, k) => c * x + s * w[k]);
    axes[2] = w.map((x, k) => c * x - s * u[k]);
  };

  const stroke = (from, to, width, colour) => {
    pen.beginPath();
    pen.moveTo(from[0], from[1]);
    pen.lineTo(to[0], to[1]);
    pen.lineWidth = width;
    pen.strokeStyle = colour;
    pen.stroke();
  };

  const ball = ([x, y], radius, colour) => {
    const shine = pen.createRadialGradient(x - radius / 3, y - radius / 3, 0, x, y, radius);
    shine.addColorStop(0, "#fff");
    shine.addColorStop(0.7, colour);
    pen.beginPath();
    pen.arc(x, y, radius, 0, 2 * Math.PI);
    pen.fillStyle = shine;
    pen.fill();
    pen.lineWidth = 1;
    pen.strokeStyle = "#0008";
    pen.stroke();
  };

  const draw = () => {
    const frame = scene.frames[slider ? slider.value : 0];
    const scale = (zoom * canvas.height) / (2 * frame.radius);
    const project = (xyz) =>
      Array.from({ length: xyz.length / 3 }, (_, i) => {
        const [x, y, z] = axes.map((a) => a[0] * xyz[3 * i] + a[1] * xyz[3 * i + 1] + a[2] * xyz[3 * i + 2]);
        return [canvas.width / 2 + scale * x, canvas.height / 2 - scale * y, z];
      });
    const [atoms, corners] = [project(frame.positions), project(frame.corners)];
    const species = (atom) => scene.species[frame.species[atom]];
    const shapes = atoms.map((at, i) => [at[2], () => ball(at, scale * species(i).radius, species(i).colour)]);
    for (let k = 0; k < frame.bonds.length; k += 2) {
      const [i, j] = [frame.bonds[k], frame.bonds[k + 1]];
      // Each half of a bond lies just behind its own atom.
      const middle = atoms[i].map((x, n) => (x + atoms[j][n]) / 2);
      const depth = Math.min(atoms[i][2], middle[2]) - 0.01;
      shapes.push([depth, () => stroke(atoms[i], middle, 0.18 * scale, species(i).colour)]);
    }
    pen.clearRect(0, 0, canvas.width, canvas.height);
    corners.forEach((from, i) => [1, 2, 4].forEach((bit) => i & bit || stroke(from, corners[i | bit], 1.5, "#999")));
    shapes.sort((a, b) => a[0] - b[0]).forEach(([, paint]) => paint());
    root.querySelector("span").textContent = frame.label;
  };

  const togglePlaying = () => {
    clearInterval(timer);
    timer = timer ? null : setInterval(nextFrame, 120);
    button.textContent = timer ? "Pause" : "Play";
  };

  const nextFrame = () => {
    if (!root.isConnected) return togglePlaying();
    slider.value = (Number(slider.value) + 1) % scene.frames.length;
    draw();
  };

  let pointer = null;
  canvas.onpointerdown = (event) => {
    canvas.setPointerCapture(event.pointerId);
    pointer = event;
  };
  canvas.onpointerup = canvas.onpointercancel = () => (pointer = null);
  canvas.onpointermove = (event) => {
    if (!pointer) return;
    turn(0, (event.clientX - pointer.clientX) / 120);
    turn(1, (pointer.clientY - event.clientY) / 120);
    pointer = event;
    draw();
  };
  canvas.onwheel = (event) => {
    if (!event.shiftKey) return;
    event.preventDefault();
    zoom = Math.min(30, Math.max(0.3, zoom * Math.exp(-(event.deltaY || event.deltaX) / 600)));
    draw();
  };
  if (slider) {
    slider.oninput = draw;
    button.onclick = togglePlaying;
  }
  turn(0, 0.35);
  turn(1, -0.25);
  draw();
}

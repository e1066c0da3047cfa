// How the figures tell the three axes apart.

export const COLORS = ["blue", "orange", "green"];
export const SUBSCRIPTS = "₁₂₃";

"use client";
import { createTheme } from "@mui/material/styles";

export default createTheme({ palette: { primary: { main: "rgb(10, 20, 30)" } } });

import 'uplot/dist/uPlot.min.css';
import './styles/base.css';
import './styles/time-bar.css';
import './styles/layout.css';
import './styles/map.css';
import './styles/panels.css';
import { render } from 'preact';
import { App } from './app.tsx';
import { connect } from './state/server.ts';

connect();
render(<App />, document.body);

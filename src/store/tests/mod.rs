mod loading;
mod saving;
